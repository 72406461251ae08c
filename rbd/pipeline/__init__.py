"""The workflow side of the library: what each job is, where its artifact lives, and how it is stored."""
