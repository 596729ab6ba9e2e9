"""From the model to findings: a small function a rule, a folder a subject. Rules never raise."""
