//! A pump for patient-controlled analgesia.
#![no_std]
