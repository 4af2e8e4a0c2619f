"""Launch windows to the Moon, after Breuer and Riddell, and the transfers that they lead to."""
