"""Speed and size, measured. Each module is a program; `make help` names them."""
