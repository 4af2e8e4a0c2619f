"""Pointing an uncontrolled solid last stage, after Nepomuceno and Leite Filho."""
