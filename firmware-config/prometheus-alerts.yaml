# Alert rules for Prometheus. Name this file under rule_files, and scrape the console in a job called gapflight.
groups:
  - name: gapflight
    rules:
      - alert: GapFlightDown
        expr: up{job="gapflight"} == 0
        for: 2m # The service restarts a failed process well within this.
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer"

      # The window must be longer than loop.housekeeping_s.
      - alert: GapFlightLoopStalled
        expr: changes(gapflight_run_time_seconds[5m]) == 0 and gapflight_run_time_seconds offset 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} answers, but its control loop has not reported for 5 minutes"

      - alert: GapFlightNeedsAPerson
        expr: >
          gapflight_safe_mode_cause{cause!~"none|command"} == 1
          and ignoring (cause, exit) gapflight_safe_mode_exit{exit="command"} == 1
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} is in safe mode after {{ $labels.cause }}, and waits for a recover command"

      - alert: GapFlightStillRetrying
        expr: >
          gapflight_safe_mode_cause == 1
          and ignoring (cause, exit) gapflight_safe_mode_exit{exit=~"timer|fault_clearing"} == 1
        for: 10m # Longer than the fifth wait, of 8 minutes, so the fault is not clearing.
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has been in safe mode for 10 minutes after {{ $labels.cause }}"

      # Some monitors trip for a single tick, which only the counter shows. Some stay tripped, and are counted rarely.
      - alert: GapFlightMonitorTripped
        expr: increase(gapflight_monitor_trips_total[15m]) > 0 or gapflight_monitor_tripped == 1
        labels: {severity: warning}
        annotations:
          summary: "The monitor {{ $labels.monitor }} of {{ $labels.instance }} has tripped"

      # The period in which measuring starts may be flagged, so the first result can take two. Restarts do not set it back.
      - alert: GapFlightNoResults
        expr: gapflight_measuring_without_result_seconds > 3 * gapflight_period_seconds
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} measures, but has had no unflagged period for three periods"

      - alert: GapFlightKeepsRestarting
        expr: >
          gapflight_restart_cause{cause!~"none|stopped"} == 1
          and ignoring (cause) increase(gapflight_restarts_total[1h]) >= 3
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has restarted three times within an hour, the last time as {{ $labels.cause }}"

      - alert: GapFlightWorkerDown
        expr: gapflight_worker_down == 1
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.worker }} worker of {{ $labels.instance }} is silent or failing"

      - alert: GapFlightDiskLow
        expr: gapflight_disk_free_bytes < 1e9
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has less than 1 GB of disk left"

      - alert: GapFlightLosingData
        expr: increase(gapflight_queue_drops_total{queue=~"record|archive"}[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has dropped data at its {{ $labels.queue }} queue"

      - alert: GapFlightNotMeasuring
        expr: gapflight_measuring == 0
        for: 1h # Somebody has stopped it, and may have forgotten.
        labels: {severity: info}
        annotations:
          summary: "{{ $labels.instance }} has not measured for an hour"
