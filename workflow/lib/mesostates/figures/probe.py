"""Values on a probe: spline-interpolated where the sites span an area, and by channel where they do not."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.patches import Polygon
from scipy.interpolate import RBFInterpolator
from scipy.spatial import ConvexHull

from mesostates.arrays import Array
from mesostates.figures.style import BLACK, DIVERGING, LIGHT_GREY, needs

PIXELS = 48
MARGIN = 0.05


def _spans_area(positions: Array) -> bool:
    return len(positions) >= 3 and np.linalg.matrix_rank(positions - positions.mean(axis=0), tol=1e-3) == 2


def _by_channel(axes: Axes, values: Array, positions: Array | None) -> AxesImage:
    """Top to bottom: in sheet order, or along a linear probe."""
    order = np.arange(len(values)) if positions is None else np.lexsort((positions[:, 0], -positions[:, 1]))
    axes.set_facecolor(LIGHT_GREY)
    return axes.imshow(values[order, None], cmap=DIVERGING, vmin=-1, vmax=1, aspect="auto")


def draw_map(axes: Axes, values: Array, positions: Array | None, sites: bool = False) -> AxesImage:
    """Scaled to its largest absolute value, and stretched to fill the axes. NaN marks a bad channel."""
    known = np.isfinite(values)
    scaled = values / (np.abs(values[known]).max(initial=0) or 1)
    axes.set(xticks=[], yticks=[])
    axes.spines[:].set_visible(False)
    if positions is None or not _spans_area(positions[known]):
        return _by_channel(axes, scaled, positions)
    centre = positions.mean(axis=0)
    outline = centre + (1 + 2 * MARGIN) * (positions[ConvexHull(positions).vertices] - centre)
    low, high = outline.min(axis=0), outline.max(axis=0)
    grid = np.stack(np.meshgrid(*np.linspace(low, high, PIXELS).T), axis=-1).reshape(-1, 2)
    # In the panel's own proportions: in µm, the spline would sag between the shanks of a wide, flat probe.
    spline = RBFInterpolator(positions[known] / (high - low), scaled[known], kernel="thin_plate_spline")
    image = axes.imshow(
        spline(grid / (high - low)).reshape(PIXELS, PIXELS),
        extent=(low[0], high[0], low[1], high[1]),
        origin="lower",
        cmap=DIVERGING,
        vmin=-1,
        vmax=1,
        aspect="auto",
        interpolation="bilinear",
    )
    image.set_clip_path(Polygon(outline, transform=axes.transData))
    if sites:
        axes.plot(*positions[known].T, ".", color=BLACK, markersize=1.5, markeredgewidth=0)
    return image


def draw_layout(axes: Axes, positions: Array | None, good: Array, shade: str) -> None:
    """The sites, with bad ones crossed out."""
    if positions is None:
        return needs(axes, "x_um and y_um in the channels sheet", 14)
    axes.plot(*positions[good].T, "o", color=shade, markersize=1.8, markeredgewidth=0)
    axes.plot(*positions[~good].T, "x", color=BLACK, markersize=3, markeredgewidth=0.6)
    axes.set(xlabel="x (µm)", ylabel="y (µm)")
    axes.margins(0.12)
