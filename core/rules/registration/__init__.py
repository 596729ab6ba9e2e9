"""Rules on a registration, and on changing one."""
