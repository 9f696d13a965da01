# The opt-in download of the four-colour data.
