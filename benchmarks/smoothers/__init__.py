"""The peers that revise the past, run from their packages so that no forecast sees its result.

Neither package takes games one at a time. So each is run forward with its own update, game by
game, and is fitted on all earlier games at a few points of the scored half.
"""
