"""Channel clusters and their envelope networks, after Dede et al. 2022, J Neurophysiol 128:1."""

from mesostates.lazy import lazy_names

_MODULE_OF = {"cluster_channels": "dbscan", "nmi": "partitions", "consensus": "partitions"}
__all__ = list(_MODULE_OF)
__getattr__ = lazy_names(__name__, _MODULE_OF)
