"""What the report shows: tables and facts drawn from an Assessment. The sentences are in templates/."""
