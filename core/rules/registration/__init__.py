"""This package holds the rules on a registration, and on changing one."""
