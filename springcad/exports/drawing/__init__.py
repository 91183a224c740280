"""The drawing toolkit. A family describes views, tables and notes; the toolkit places them and writes DXF and PDF."""
