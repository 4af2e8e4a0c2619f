"""From bytes to records, and back: text decoding, TLE, OMM, OEM, CSV, TOML and decks."""
