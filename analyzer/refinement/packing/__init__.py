"""The choice of the cells that packs relate."""
