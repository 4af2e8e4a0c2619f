"""The jobs themselves: a validated request in, a result out."""
