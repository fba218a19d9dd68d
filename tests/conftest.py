from hypothesis import HealthCheck, settings

# Seeded, so that a run passes or fails for everyone alike.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

pytest_plugins = ["tests.fixtures"]
