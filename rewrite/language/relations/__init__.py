"""From the equations of rule files to rules that give normal forms."""
