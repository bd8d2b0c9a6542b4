"""Find and correct errors"""
