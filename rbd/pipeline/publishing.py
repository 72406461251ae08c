"""Tables and charts are made in the cache and then put in place together.

Snakemake deletes a rule's outputs before it runs the rule. Were the files that users read those outputs,
a failed run would take the earlier results with it.
"""

import filecmp
import shutil
import time
from collections.abc import Sequence
from pathlib import Path

from rbd.pipeline.storage import replacing


class Publication:
    def __init__(self, folder: Path, drafts: Sequence[Path], key: str) -> None:
        """`drafts` are folders whose files all go into `folder`."""
        self.folder, self.drafts = folder, drafts
        self._receipts = folder / "cache" / "published"
        current = sorted(self._receipts.glob(f"{key}-*.txt"))
        # A new name makes Snakemake publish again when a file has been changed or removed.
        self.receipt = current[-1] if current and self._in_place() else self._receipts / f"{key}-{time.time_ns()}.txt"

    def publish(self) -> None:
        files = self._files()
        incoming = self._receipts / ".incoming"
        try:
            # All that needs room on the disk happens before the first file is replaced.
            for name, draft in files.items():
                (incoming / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(draft, incoming / name)
            receipts = list(self._receipts.glob("*.txt"))
            earlier = {name for receipt in receipts for name in receipt.read_text("utf-8", "replace").splitlines()}
            with replacing(self.receipt) as receipt:
                receipt.write_text("\n".join(files), encoding="utf-8")
                for name in files:
                    (self.folder / name).parent.mkdir(exist_ok=True)
                    (incoming / name).replace(self.folder / name)
        finally:
            shutil.rmtree(incoming, ignore_errors=True)
        for path in [*self.folder.glob("*.*"), *self.folder.glob("charts/*")]:
            if path.relative_to(self.folder).as_posix() in earlier - set(files):
                path.unlink()
        for old in set(receipts) - {self.receipt}:
            old.unlink()
        for draft in self.drafts:
            for other in set(draft.parent.iterdir()) - {draft}:
                shutil.rmtree(other, ignore_errors=True)

    def _files(self) -> dict[str, Path]:
        found = ((draft, path) for draft in self.drafts for path in sorted(draft.rglob("[!.]*")))
        return {path.relative_to(draft).as_posix(): path for draft, path in found if path.is_file()}

    def _in_place(self) -> bool:
        return all(
            (self.folder / name).is_file() and filecmp.cmp(draft, self.folder / name, shallow=False)
            for name, draft in self._files().items()
        )
