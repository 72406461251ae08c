import os

from hypothesis import settings
from threadpoolctl import threadpool_limits

threadpool_limits(1)
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")
os.environ["SOURCE_DATE_EPOCH"] = "1800000000"  # reports bear the date, and two runs must agree across midnight
