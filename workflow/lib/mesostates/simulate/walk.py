"""A rat that rests, walks and explores an object, and the camera that films it."""

from dataclasses import dataclass

import numpy as np

from mesostates.arrays import Array, Mask

PARTS = ("snout", "left_ear", "right_ear", "head_center", "tail_start", "object")
# Each body part from the head's centre: (ahead, to the left).
OFFSETS_PX = np.array([[12, 0], [-4, 8], [-4, -8], [0, 0], [-60, 0]])
OBJECT_PX = np.array([160.0, 120.0])
RADIUS_PX = 35.0
SPEED_PX_S = 80.0
TURN_S = 0.5
FPS = 30.0
# Mean rest in s, and the chance that a walk leads to the object. The rat tires and loses interest.
HABITS = {
    "open_field_1": (5.0, 0.0),
    "novel_object": (4.0, 0.8),
    "open_field_2": (11.0, 0.0),
    "repeat_object": (9.0, 0.45),
}


@dataclass(frozen=True)
class Walk:
    """Straight moves between rests, as knots to interpolate."""

    time_s: Array
    head_px: Array
    heading: Array
    has_object: bool

    def parts_px(self, time_s: Array) -> Array:
        """Times x PARTS x (x, y)."""
        head = np.interp(time_s, self.time_s, self.head_px @ [1, 1j])
        facing = np.exp(1j * np.interp(time_s, self.time_s, self.heading))
        body = head[:, None] + facing[:, None] * (OFFSETS_PX @ [1, 1j])
        points = np.column_stack([body, np.full(len(time_s), OBJECT_PX @ [1, 1j])])
        return np.stack([points.real, points.imag], axis=-1)

    def moving(self, time_s: Array) -> Mask:
        moves = np.diff(self.head_px @ [1, 1j]) != 0
        return moves[np.searchsorted(self.time_s, time_s, "right") - 1]

    def interacting(self, time_s: Array) -> Mask:
        return self.has_object & (np.linalg.norm(self.parts_px(time_s)[:, 0] - OBJECT_PX, axis=1) < RADIUS_PX)


def _near_a_wall(rng: np.random.Generator, away_from: Array) -> Array:
    while True:
        point = rng.uniform([30, 30], [290, 210])
        if np.linalg.norm(point - OBJECT_PX) > 85 and np.linalg.norm(point - away_from) > 90:
            return point


def simulate_walk(rng: np.random.Generator, condition: str, start_s: float, stop_s: float) -> Walk:
    has_object = "object" in condition
    rest_s, curiosity = HABITS.get(condition, HABITS["novel_object" if has_object else "open_field_1"])
    now, place, heading = start_s, _near_a_wall(rng, OBJECT_PX), 0.0
    knots = [(now, place, heading)]
    at_object, visited = False, False
    while now <= stop_s:
        now += rng.uniform(8, 13) if at_object else 1 + rng.gamma(3, rest_s / 3)
        knots.append((now, place, heading))
        at_object = has_object and not at_object and (not visited or rng.random() < curiosity)
        visited |= at_object
        outward = (place - OBJECT_PX) / np.linalg.norm(place - OBJECT_PX)
        goal = OBJECT_PX + 28 * outward if at_object else _near_a_wall(rng, place)
        step, duration_s = goal - place, np.linalg.norm(goal - place) / SPEED_PX_S
        heading += np.angle(np.exp(1j * (np.arctan2(step[1], step[0]) - heading)))
        knots.append((now + TURN_S, place + step * TURN_S / duration_s, heading))
        now, place = now + duration_s, goal
        knots.append((now, place, heading))
    times, places, headings = map(np.array, zip(*knots, strict=True))
    return Walk(times, places, headings, has_object)


def frame_times(rng: np.random.Generator, start_s: float, stop_s: float) -> Array:
    """The camera's clock runs about 0.5% fast and wanders, so the nominal rate would misplace frames."""
    nominal = np.arange(0, 1.02 * (stop_s - start_s), 1 / FPS)
    times = start_s + 0.02 + nominal / rng.uniform(1.004, 1.006) + 0.05 * np.sin(nominal / 20)
    return times[times < stop_s - 0.02]


def tracked(rng: np.random.Generator, walk: Walk, time_s: Array) -> tuple[Array, Array]:
    """Positions and likelihoods with jitter, confident one-frame jumps, and stretches where the rat is lost."""
    xy_px = walk.parts_px(time_s) + rng.normal(0, 0.2, (len(time_s), len(PARTS), 2))
    likelihood = rng.uniform(0.97, 1, xy_px.shape[:2])
    wrong = rng.random(likelihood.shape) < 0.004
    lost = np.zeros_like(wrong)
    for first in rng.integers(0, len(time_s), 1 + len(time_s) // 2000):
        lost[first : first + rng.integers(20, 45), :-1] = True
    lost[:, -1] = not walk.has_object
    likelihood[lost] = rng.uniform(0, 0.3, lost.sum())
    xy_px[wrong | lost] = rng.uniform([0, 0], [320, 240], ((wrong | lost).sum(), 2))
    return xy_px, likelihood
