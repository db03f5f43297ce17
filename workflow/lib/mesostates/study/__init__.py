"""Sheets and settings, validated."""
