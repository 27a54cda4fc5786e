"""Rule packs: load, check, evaluate and trace. Nothing here knows about peat."""
