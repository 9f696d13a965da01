"""The four-colour theorem: reducible configurations, and discharging."""
