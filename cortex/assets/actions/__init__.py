"""Every write to the file store. HTTP, pages, the importer and the gateway all call these."""
