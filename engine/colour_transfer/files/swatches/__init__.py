"""Lists of colours, as paint programs and palette sites write them."""
