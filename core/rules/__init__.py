"""From the model to findings: a small function a rule, a file a subject. Rules never raise."""
