"""Race and ethnicity: shares by age and sex, applied to any method and scenario."""
