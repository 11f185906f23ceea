"""The paper's Grey Wolf Optimizer."""

import numpy as np

from gwo_scheduler.search.arrays.compilation import inner, vector_kernel
from gwo_scheduler.search.arrays.randomness import new_key, uniform_pair
from gwo_scheduler.search.arrays.shop import Shop
from gwo_scheduler.search.paper.five_strings import Decoder, round_options
from gwo_scheduler.search.paper.population import Population, PopulationSearch, evaluate


class GreyWolves(PopulationSearch):
    def move(self, decoder: Decoder, first: int, end: int, fraction: float) -> None:
        hunt(self.shop, self.population, decoder, first, end, 2.0 * (1 - fraction))


@vector_kernel
def hunt(shop: Shop, pack: Population, decoder: Decoder, first: int, end: int, a: float) -> None:
    alpha, beta, delta = pack.leaders[0], pack.leaders[1], pack.leaders[2]
    for wolf in range(first, end):
        position, owner = pack.positions[wolf], pack.members[wolf]
        keys = new_key(owner), new_key(owner), new_key(owner)
        for index in range(np.uint64(len(position))):
            x = position[index]
            total = (
                encircle(x, alpha[index], np.float32(a), uniform_pair(keys[0], index))
                + encircle(x, beta[index], np.float32(a), uniform_pair(keys[1], index))
                + encircle(x, delta[index], np.float32(a), uniform_pair(keys[2], index))
            )
            position[index] = min(max(total / np.float32(3), pack.lower[index]), pack.upper[index])
        evaluate(shop, pack, decoder, wolf)
        round_options(shop, decoder, position)


@inner
def encircle(
    x: np.float32, leader: np.float32, a: np.float32, r: tuple[np.float32, np.float32]
) -> np.float32:
    """The paper's A = 2·a·r1 − a, C = 2·r2, D = |C·X_L − X| and X_L' = X_L − A·D."""
    big_a = np.float32(2) * a * r[0] - a
    big_c = np.float32(2) * r[1]
    return leader - big_a * abs(big_c * leader - x)
