"""The zoomable plots of a record, which the report and the review page share."""
