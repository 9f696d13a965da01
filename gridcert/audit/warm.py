"""An audit has no kernels of its own."""

from gridcert.domination.warm import warm_up

__all__ = ["warm_up"]
