"""Plain records for certificates, one for each kind of proof. None has been checked yet."""
