"""The papers' algorithms: they return what each paper describes, only faster."""
