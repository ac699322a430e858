"""The project file: one SQLite file to a job, with every change kept."""
