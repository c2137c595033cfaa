"""The stages of ``studslip retrain``. ``run`` chains them."""
