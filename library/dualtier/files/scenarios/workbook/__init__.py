"""A scenario as a workbook. `layout` is the format, which `writing` and `reading` both follow."""
