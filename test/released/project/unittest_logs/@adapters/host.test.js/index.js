// node --test takes this folder for a test file, and fails if it finds nothing to run. Commit this file.
