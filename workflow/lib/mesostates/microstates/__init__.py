"""LFP microstates (Mishra et al. 2021). Arrays are samples x channels; labels count from 0, and -1 means none."""

from mesostates.lazy import lazy_names

_MODULE_OF = {
    "backfit": "labelling",
    "fit_maps": "maps",
    "gfp_peaks": "peaks",
    "global_field_power": "peaks",
    "state_properties": "properties",
}
__all__ = list(_MODULE_OF)
__getattr__ = lazy_names(__name__, _MODULE_OF)
