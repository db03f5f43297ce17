"""Propagation states of ECoG episodes, after Konno et al. 2021, PLoS ONE 16:e0256791."""

from mesostates.lazy import lazy_names

__all__ = ["delay_maps", "rcc"]
__getattr__ = lazy_names(__name__, {"delay_maps": "delays", "rcc": "clustering"})
