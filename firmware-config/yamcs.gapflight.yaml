# A Yamcs instance for GapFlight. This command writes it with your profile's addresses, beside the two files that it names:
#   gapflight dictionary --yamcs DIR --config PROFILE

services:
  - class: org.yamcs.archive.XtceTmRecorder
  - class: org.yamcs.archive.ParameterRecorder
  - class: org.yamcs.archive.AlarmRecorder
  - class: org.yamcs.archive.EventRecorder
  - class: org.yamcs.archive.CommandHistoryRecorder
  - class: org.yamcs.archive.ReplayServer                 # these two serve what is older than the cache of ten minutes
  - class: org.yamcs.parameterarchive.ParameterArchive
  - class: org.yamcs.ProcessorCreatorService
    args:
      name: realtime
      type: realtime
  - class: org.yamcs.pus.PusEventDecoder
    args:
      eventIdParameter: /GapFlight/event_id
      eventTemplateFile: etc/gapflight-events.json

dataLinks:
  - name: telemetry
    class: org.yamcs.tctm.UdpTmDataLink
    stream: tm_realtime
    port: 10015
    packetPreprocessorClassName: org.yamcs.pus.PusPacketPreprocessor
    packetPreprocessorArgs:
      errorDetection:
        type: CRC-16-CCIIT      # Yamcs spells it so
      timeEncoding:
        type: CUC
        implicitPField: 0x2E    # four bytes of seconds and two of fraction
        epoch: UNIX

  - name: commands
    class: org.yamcs.tctm.UdpTcDataLink
    stream: tc_realtime
    host: 127.0.0.1
    port: 10025
    commandPostprocessorClassName: org.yamcs.pus.PusCommandPostprocessor
    commandPostprocessorArgs:
      errorDetection:
        type: CRC-16-CCIIT

mdb:
  - type: xtce
    args:
      file: mdb/gapflight.xml

streamConfig:
  tm:
    - name: tm_realtime
      processor: realtime
      rootContainer: /GapFlight/CCSDSPacket
    - name: tm_dump
  cmdHist: [cmdhist_realtime, cmdhist_dump]
  event: [events_realtime, events_dump]
  param: [pp_realtime, sys_param, proc_param]
  parameterAlarm: [alarms_realtime]
  eventAlarm: [event_alarms_realtime]
  tc:
    - name: tc_realtime
      processor: realtime
