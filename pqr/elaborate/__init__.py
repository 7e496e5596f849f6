"""From definitions to derivations. A fault here may lose a proof; it cannot make a false one."""
