"""The least distance between two curves, in any dimension. In the order of the work:

- near_pairs: the pairs of segments that could beat the best so far
- bundles: better trees, where that search is long as segments lie side by side
- part_pairs: each pair, halved until its parts are too far apart or nearly straight
- closest_approach: the least distance between two nearly straight parts

search runs these steps. Pairs are ruled out by the slab between them, which slab finds.
"""
