"""From the in-plane time to the time at which a vehicle lifts off, and the window round that.

    liftoff = in-plane time + lead + k × catch-up angle

``plan.plan_liftoffs`` adds the terms up:

1. ``offsets`` gives the lead, or liftoff offset: from the vehicle's ascent, from a fit to its
   flights, or from one published liftoff.
2. ``phasing`` gives the catch-up angles that the vehicle can fly. The factor k, which aims at
   Adamo's phantom plane, is ``CrossingGeometry.seconds_per_catch_up_rad``.
3. ``steering`` gives the azimuth to steer, and the window that the steering budget allows.
"""
