"""The bundled tables of materials, stock and heads."""
