"""What a checking engineer would try before signing a design: other surfaces, other assumptions, more of both."""
