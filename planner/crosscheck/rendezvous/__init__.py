"""The checks of in-plane and liftoff times.

``compare inplane`` is in ``inplane``. It sets the planner's answers beside those of:

- ``root_finding``: the roots of site · normal = 0, by scipy on skyfield's frames;
- ``triangle``: the closed form in spherical trigonometry;
- ``catch_up``: a chaser and its target, integrated under J2;
- ``sidestep``: a point mass, flown to orbit from a pad that is off the plane.

``compare flown`` is in ``flown``, with its ``request`` and ``columns``. ``matched_launch`` pairs a
real liftoff with its crossing and predicts it, ``lead_fit`` fits a lead to several of those, and
``fit_toml`` writes the fits out as a vehicle.
"""
