# A Yamcs instance for GapFlight. Written from Yamcs's manual, and NOT run against a server.
# Put it in Yamcs's etc/, list "gapflight" under instances in yamcs.yaml, and write the dictionary with:
#   gapflight dictionary > mdb/gapflight.xml

services:
  - class: org.yamcs.archive.XtceTmRecorder
  - class: org.yamcs.archive.ParameterRecorder
  - class: org.yamcs.archive.EventRecorder
  - class: org.yamcs.archive.CommandHistoryRecorder
  - class: org.yamcs.ProcessorCreatorService
    args:
      name: realtime
      type: realtime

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
  param: [pp_realtime, sys_param]
  tc:
    - name: tc_realtime
      processor: realtime
