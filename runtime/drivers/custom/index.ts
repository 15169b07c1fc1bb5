// `dsmc/driver`: what a driver from outside the package is written against, and tested with.
export type {
  CustomDriver,
  DriverConnection,
  DriverError,
  DriverResult,
  DriverValue,
} from "../../contracts/custom-driver.js";
export { driverTests, type DriverTest } from "./conformance.js";
