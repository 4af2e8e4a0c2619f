"""The in-plane times: when a site on a rotating body lies in a target's orbit plane.

``search.find_crossings`` solves site · normal = 0 for every pass of every target at once:

1. ``passes`` numbers the site's passes under each plane, with a rough time for each.
2. ``adamo_iteration`` refines those times by Adamo's step, which ``adamo`` sets out in full.
3. ``grazing`` brackets the roots instead, where the plane only just reaches the site.

The answer is a ``crossings.Crossings``. ``geometry`` gives the azimuth, phase angle and nodal
regression at each, and ``uncertainty`` how far its time may be off. All of them read the targets'
states through ``target_orbits``.

Vectors are in the body's equator frame, which does not rotate, unless they are called body-fixed.
"""
