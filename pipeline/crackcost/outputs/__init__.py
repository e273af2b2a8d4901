"""Result files, workbook, charts and reports."""
