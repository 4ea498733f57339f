"""Egret's cases and results, under the rules of its default model (docs/egret.md). Egret is never imported."""
