"""Draws the charts. Layouts are fixed in millimetres, since an automatic one draws everything twice."""
