"""The lab's reusable records: sites, instruments and limit sets."""
