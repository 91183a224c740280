"""A leaf spring as it is made and mounted, in mm and radians.

The frame is that of the assembled, unloaded spring: the seat is level, the origin is where the centre bolt crosses
the main leaf's centre line, the front eye lies at -x and the arms curve upwards. The centre line is carried straight
on through a tapered end. A *station* is a distance along it from the centre bolt, negative forwards.
"""
