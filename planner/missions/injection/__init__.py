"""Pointing an uncontrolled solid last stage, after Nepomuceno and Leite Filho.

The stage can choose only when to ignite and where to point. Its burn is taken as one impulse of a
fixed size, which must leave it moving horizontally at the perigee of the new orbit. Numbers of
equations, sections and tables in this package are those of the paper.

``inject.py`` answers a ``request.py`` in this order:

1. ``flight_data.py`` builds the ``stage.py`` (its Δv and centroid time) and the ``suborbital.py``
   coast, and refuses those that cannot be flown.
2. ``impulse.py`` gives the speed and azimuth change that the Δv can reach at any one point.
3. ``iteration.py``, the paper's method, picks the point. ``pointing.py`` searches the whole coast
   where that falls short. The answer is a ``burn.py``, which has the orbit reached.
4. ``limiting_factors.py`` finds what held that orbit back, and ``attitude.py`` the pitch and yaw.
5. ``dispersions.py`` repeats steps 3 and 4 with random errors.
6. ``columns.py`` and ``messages.py`` make the result. ``envelope.py`` serves its pictures.
"""
