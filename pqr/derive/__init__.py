"""From the core program to kernel steps, under one metric. A fault here can only lose a proof."""
