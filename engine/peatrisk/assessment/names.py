"""The names that carry a meaning for the engine. A pack need not use any, and gets more of a report with each."""

DEPTH = "peat_depth_m"
SLOPE = "slope_deg"
ASPECT = "aspect_deg"
CURVATURE = "profile_curvature_per_m"
ELEVATION = "elevation_m"
DISTANCE = "watercourse_distance_m"
DRAIN_ANGLE = "drain_angle_deg"
SENSITIVE = "sensitive_area"
CONSEQUENCE = "consequence"
STRENGTH = "undrained_strength_kpa"

FOS = "fos_min"
STABILITY = "stability"
RISK = "risk"
RATING = "rating"
CONTROL = "control_required"
CRITICAL = "critical_strength_kpa"
REQUIRED = "required_strength_kpa"
ALLOWABLE = "allowable_surcharge_kpa"
SOURCE = "runout.source"

# These differ from one spot to the next, so a site's defaults never give them to a probe, a track or a cell.
MEASURED = (DEPTH, SLOPE, ASPECT, CURVATURE, ELEVATION, DISTANCE, DRAIN_ANGLE)
