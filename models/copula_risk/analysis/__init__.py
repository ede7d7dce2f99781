"""Questions put to a fitted model, each answered by composing the stages below."""
