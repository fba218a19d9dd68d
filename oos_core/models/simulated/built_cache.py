"""Lets Numba read the cache that was built into a read-only install, such as the Docker image.

`NUMBA_CACHE_LOCATOR_CLASSES` names the class. Numba's own need a writable folder.
"""

from numba.core.caching import InTreeCacheLocator


class BuiltCache(InTreeCacheLocator):  # type: ignore[misc]
    def ensure_cache_path(self) -> None:
        """The build made it."""
