"""Runs the intermediate form on concrete values, exactly as the target would."""
