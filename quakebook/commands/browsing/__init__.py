"""Look things up"""
