/* Faults in UMTS. */
#pragma once

#define UMTS_FAULTS(X)                                                                           \
    X(NAS_UNPROTECTED, "sends-nas-unprotected", "gives the direct transfers of a call no MAC-I") \
    X(WRONG_MAC_I, "wrong-mac-i", "gets one bit of every MAC-I wrong")                           \
    X(ACCEPTS_WRONG_MAC_I, "accepts-wrong-mac-i", "acts on an RRC message whose MAC-I is wrong") \
    X(TAKES_UNPROTECTED_NAS, "takes-unprotected-messages",                                       \
      "acts on any MM or CC message before integrity protection has started")                    \
    X(STAYS_IN_CLEAR, "ignores-uea1",                                                            \
      "completes the security mode procedure, but does not cipher")                              \
    X(IGNORES_LINK_FAILURE, "ignores-radio-link-failure",                                        \
      "stays on a DPCH that it can no longer hear")                                              \
    X(IGNORES_RELEASE_ON_CCCH, "ignores-release-on-ccch",                                        \
      "takes no notice of RRC CONNECTION RELEASE on the CCCH")
