# A B200 on a cable to a modem. Read docs/bench.md before you let it transmit.
radios:
  - type: uhd
    profile: b2xx
    reference: external
    transmit: false
    environment: conducted
    downlink_loss: 43 # dB to the handset; `cellproof doctor` checks it

subscribers:
  - imsi: 001010123456063 # a test USIM, with the XOR algorithm and the usual key

handset:
  control: at
  device: /dev/ttyUSB2
  imei: 001010000000016
