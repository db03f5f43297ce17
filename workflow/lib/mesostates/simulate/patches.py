"""Band-specific patches of channels that share a source.

Microstates occupy the same 1-30 Hz as the three low bands, so those bands' patches are the lobes of the
planted maps. Unrelated patterns would hide each other.
"""

from dataclasses import dataclass

import numpy as np

from mesostates.arrays import Array, Labels


@dataclass(frozen=True)
class Band:
    name: str
    low_hz: float
    high_hz: float
    amplitude_uv: float


BANDS = (
    Band("delta", 1.0, 5.3, 36.0),
    Band("theta", 5.3, 13.0, 40.0),
    Band("beta", 13.0, 32.0, 40.0),
    Band("low_gamma", 32.0, 70.0, 22.0),
    # Any weaker, and GED would prefer the background to a patch that low rhythms also cover.
    Band("high_gamma", 70.0, 170.0, 30.0),
)
# In this band, the first region's patches turn by a right angle while an object is present.
REMAPPING_BAND = "high_gamma"


def _cut(score: Array, n_patches: int) -> Labels:
    """Equal patches in the order of `score`, with a few channels between them that belong to none."""
    between = len(score) // 16 if n_patches == 2 else len(score) // 32
    size = (len(score) - between * (n_patches - 1)) / n_patches
    patch, within = np.divmod(np.argsort(np.argsort(score, kind="stable")), size + between)
    return np.where(within < size, patch, -1).astype(np.int8)


def planted_patches(positions: Array, angle: float, remapped: bool) -> dict[str, Labels]:
    """Each band's patch for each channel of one probe, whose patterns are turned by `angle`."""
    unit = (positions - positions.mean(axis=0)) / np.maximum(positions.std(axis=0), 1e-9)
    point = (unit @ [1, 1j]) * np.exp(-1j * angle)
    diagonal = point * np.exp(-0.25j * np.pi)
    return {
        "delta": _cut(point.real, 2),
        "theta": _cut(point.imag, 2),
        # Opposite sectors make one patch, which keeps these maps apart from the two dipoles above.
        "beta": _cut(np.angle(point**2), 3),
        "low_gamma": _cut(diagonal.real, 3),
        "high_gamma": _cut(point.real if remapped else point.imag, 3),
    }


def loadings(patches: Labels) -> Array:
    """Patches x channels: 1 where a channel carries the patch's source."""
    return (patches == np.arange(patches.max() + 1)[:, None]).astype(np.float32)
