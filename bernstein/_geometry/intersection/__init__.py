"""Where two planar curves meet, or one meets itself.

Points within the tolerance of each other are in contact. Each connected stretch of
contact is one intersection, or else an overlap. In the order of the work:

- monotone_arcs: each curve cut where a coordinate turns
- close_pairs: the pairs of arcs that come close
- search, bounded_arc: pairs of arcs, halved until they are apart or simple
- crossings, gap_profile: the contacts of arcs at an angle, and of arcs side by side
- spans, stretches, overlaps: contacts joined, and judged to be points or overlaps
- tangency: the exact place of a touch

Both curves are held in the shared frame of nets.pxd, whose rounding is the least
tolerance.
"""
